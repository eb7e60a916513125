/** The flag of an option: minSize gives --min-size. */
export function flagName(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Shows the option names that a message has in backticks as flags. */
export function withFlags(message: string): string {
  return message.replace(/`([a-z][A-Za-z\d]*)`/g, (_, option: string) => flagName(option));
}
