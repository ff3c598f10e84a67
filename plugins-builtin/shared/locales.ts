/** Any two letters would also take `ui/` and `db/` for translations. */
const LANGUAGES = 'ar bn cs da de el en es fa fi fr he hi hu id it ja ko nl no pl pt ro ru sv th tr uk ur vi zh';
const LOCALE = new RegExp(`^(${LANGUAGES.replaceAll(' ', '|')})([-_][A-Za-z]{2,4})?$`);

export function isLocale(folder: string): boolean {
  return LOCALE.test(folder);
}
