/** The built program gets this from bin/load-program.js instead. */
export function importModule(url: string): Promise<unknown> {
  return import(url);
}
