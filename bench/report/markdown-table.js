/** Empty if there are no rows. The first `textColumns` are aligned left, and the figures right. */
export function markdownTable(head, rows, textColumns = 1) {
  if (rows.length === 0) return "";
  const rule = head.map((_, index) => (index < textColumns ? "---" : "--:"));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}
