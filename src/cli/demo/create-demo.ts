import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Config } from "../../config/config.js";
import { removeAtExit } from "../../providers/remove-at-exit.js";
import { createDatabase } from "../../providers/sqlite/create-database.js";
import { shopConfig } from "./shop-config.js";
import { shopRows } from "./shop-rows.js";
import { shopTables } from "./shop-tables.js";

/** The form for a print, in libgda's layout format. */
const shopLayout = `<?xml version="1.0" encoding="UTF-8"?>
<gdaui_layouts>
  <gdaui_form name="print" container="rows">
    <gdaui_section title="Artwork">
      <gdaui_column>
        <gdaui_entry name="picture" plugin="picture"/>
      </gdaui_column>
      <gdaui_column>
        <gdaui_entry name="title"/>
        <gdaui_entry name="studioId" label="Studio"/>
        <gdaui_entry name="released"/>
        <gdaui_entry name="description" plugin="text"/>
      </gdaui_column>
    </gdaui_section>
    <gdaui_section title="In the shop">
      <gdaui_column>
        <gdaui_entry name="price" plugin="number:CURRENCY=€"/>
        <gdaui_entry name="salePrice" plugin="number:CURRENCY=€"/>
        <gdaui_entry name="stock"/>
      </gdaui_column>
      <gdaui_column>
        <gdaui_entry name="framed"/>
        <gdaui_entry name="details"/>
      </gdaui_column>
    </gdaui_section>
  </gdaui_form>
</gdaui_layouts>
`;

/** Writes the sample shop to a private folder, which goes when the process ends, and returns its configuration. */
export function createDemo(): Config {
  const folder = mkdtempSync(join(tmpdir(), "rowgate-demo-"));
  removeAtExit(folder);
  const database = join(folder, "shop.sqlite");
  const layoutFile = join(folder, "forms.xml");
  createDatabase(database, shopTables, shopRows());
  writeFileSync(layoutFile, shopLayout);
  return { ...shopConfig(layoutFile), database };
}
