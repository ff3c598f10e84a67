type ErrorClass = new (message?: string, options?: { cause?: unknown }) => Error;

/** A plugin bundles its own copy of these classes, so `instanceof` goes by name. */
function errorClass(name: string): ErrorClass {
  return class extends Error {
    override name = name;
    static override [Symbol.hasInstance](value: unknown): boolean {
      return value instanceof Error && value.name === name;
    }
  };
}

export const KvKeyInvalidError: ErrorClass = /* @__PURE__ */ errorClass('KvKeyInvalidError');
export const KvValueNotSerializableError: ErrorClass = /* @__PURE__ */ errorClass('KvValueNotSerializableError');
export const KvValueTooLargeError: ErrorClass = /* @__PURE__ */ errorClass('KvValueTooLargeError');
export const KvOperationFailedError: ErrorClass = /* @__PURE__ */ errorClass('KvOperationFailedError');
export const ScopedDbViolationError: ErrorClass = /* @__PURE__ */ errorClass('ScopedDbViolationError');
export const PermissionDeniedError: ErrorClass = /* @__PURE__ */ errorClass('PermissionDeniedError');
