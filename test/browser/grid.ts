import type { Page } from "playwright-core";

/** Rows count from 1, and so do the columns after the row's own buttons. */
export function cell(page: Page, row: number, column: number) {
  return page.locator(`[role=row][aria-rowindex="${row + 1}"] > [role=gridcell]`).nth(column);
}

/** The text of one column, in the rows that are drawn. */
export async function columnText(page: Page, column: number) {
  const texts = await page
    .locator(`[role=rowgroup] [role=gridcell]:nth-child(${column + 1})`)
    .allTextContents();
  return texts.map((text) => text.replace(/\s+/g, " ").trim());
}

export async function typeInCell(page: Page, row: number, column: number, text: string) {
  await cell(page, row, column).locator(".text, .absent").first().waitFor();
  await cell(page, row, column).click({ position: { x: 20, y: 10 } });
  if ((await page.getByRole("dialog").count()) === 0) await page.keyboard.press("Enter");
  await page.getByRole("dialog").locator("[part=input]").fill(text);
  await page.keyboard.press("Enter");
  await page.locator(".cell-editor").waitFor({ state: "detached" });
}

export function press(page: Page, name: string) {
  return page.getByRole("button", { name, exact: true }).click();
}
