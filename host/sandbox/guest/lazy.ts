type Members = Record<string, unknown>;

const LAZY = Symbol('lazy');
type Holder<Input> = Members & { [LAZY]: { input: Input; values: Members } };

/**
 * Most extensions look at little of their input, so each member is computed when it is first read. The objects
 * that the result makes share their accessors, which keeps one for each node cheap.
 */
export function lazyMembers<Input>(
  computers: Record<string, (input: Input, self: Members) => unknown>,
): (input: Input) => Members {
  const descriptors: PropertyDescriptorMap = {};
  for (const [name, compute] of Object.entries(computers)) {
    descriptors[name] = {
      enumerable: true,
      configurable: true,
      get(this: Holder<Input>) {
        const { input, values } = this[LAZY];
        if (!(name in values)) values[name] = compute(input, this);
        return values[name];
      },
      set(this: Holder<Input>, value: unknown) {
        this[LAZY].values[name] = value;
      },
    };
  }
  return (input) => Object.defineProperties({ [LAZY]: { input, values: {} } }, descriptors);
}
