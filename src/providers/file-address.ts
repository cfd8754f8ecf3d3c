/** The path in the address of a database that is a file. Any other address comes back as it is. */
export function pathOfAddress(database: string): string {
  return database.replace(/^sqlite:(\/\/)?/i, "");
}

export function addressOfPath(path: string): string {
  return `sqlite:${path}`;
}
