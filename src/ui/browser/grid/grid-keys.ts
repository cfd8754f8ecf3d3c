/** A cell by position. Row -1 is the headings, and column -1 the row's own buttons. */
export interface Place {
  readonly row: number;
  readonly column: number;
}

interface Extent {
  readonly rows: number;
  readonly columns: number;
  readonly rowsInView: number;
}

/** Where a key moves the active cell, as in a spreadsheet. Undefined for a key that does not move it. */
export function placeAfterKey(
  event: KeyboardEvent,
  { row, column }: Place,
  { rows, columns, rowsInView }: Extent,
): Place | undefined {
  const isFar = event.ctrlKey || event.metaKey;
  const step = isFar ? Infinity : 1;
  const targets: Readonly<Record<string, readonly [number, number]>> = {
    ArrowUp: [isFar ? 0 : row - 1, column],
    ArrowDown: [row + step, column],
    ArrowLeft: [row, column - step],
    ArrowRight: [row, column + step],
    PageUp: [Math.max(0, row - rowsInView), column],
    PageDown: [row + rowsInView, column],
    Home: [isFar ? 0 : row, 0],
    End: [isFar ? Infinity : row, Infinity],
  };
  const target = event.altKey ? undefined : targets[event.key];
  const within = (wanted: number, count: number): number => Math.max(-1, Math.min(wanted, count - 1));
  return target && { row: within(target[0], rows), column: within(target[1], columns) };
}
