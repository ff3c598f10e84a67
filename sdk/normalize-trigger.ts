/** The form in which names are compared: no accents, lower case, and single spaces for `-`, `_` and white space. */
export function normalizeTrigger(trigger: string): string {
  return (/[^ -~]/.test(trigger) ? trigger.normalize('NFD').replace(/\p{Mn}/gu, '') : trigger)
    .toLowerCase()
    .replace(/[-_\s]+/g, ' ')
    .trim();
}
