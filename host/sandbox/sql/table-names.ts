export function tablePrefix(pluginId: string): string {
  return `plugin_${pluginId.replaceAll('-', '_')}_`;
}

export function bareTableName(table: string, prefix: string): string {
  return table.startsWith(prefix) ? table.slice(prefix.length) : table;
}

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

const TOKEN = /'[^']*'?|--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|"(\w+)"|`(\w+)`|\[(\w+)\]|[:@$]?\w+/g;

/** A plugin has a file to itself, so its tables need no prefix. SQL may use one all the same. */
export function dropTablePrefix(sql: string, prefix: string): string {
  return sql.replace(TOKEN, (token, ...quoted: (string | undefined)[]) => {
    const name = quoted[0] ?? quoted[1] ?? quoted[2] ?? token;
    return name.toLowerCase().startsWith(prefix) ? `"${name.slice(prefix.length)}"` : token;
  });
}
