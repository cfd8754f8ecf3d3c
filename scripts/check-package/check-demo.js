import assert from "node:assert/strict";
import { withServer } from "./with-server.js";

async function download(url, accept = "*/*") {
  const response = await fetch(url, { headers: { accept } });
  assert.equal(response.status, 200, String(url));
  return Buffer.from(await response.arrayBuffer());
}

async function checkPages(url) {
  const page = String(await download(new URL("/", url)));
  const assets = [...page.matchAll(/"(rowgate\/[^"]+)"/g)].map(([, path]) => path);
  assert.ok(assets.includes("rowgate/browser.js"));
  for (const path of [...assets, "rowgate/form.js"]) {
    assert.notEqual((await download(new URL(path, url))).length, 0, path);
  }
  assert.match(String(await download(url, "text/html")), /GraphiQL/);
}

/** A query, an edit, a blob read and the pages. */
export function checkDemo(folder) {
  return withServer(folder, ["demo"], async (url, ask) => {
    const { prints } = await ask("{ prints(first: 2) { nodes { printId } } }");
    assert.deepEqual(prints.nodes, [{ printId: 1 }, { printId: 2 }]);

    await ask('mutation { updatePrint(key: { printId: 1 }, set: { salePrice: "1.5" }) { row { printId } } }');
    const { print } = await ask("{ print(printId: 1) { salePrice picture { url read } } }");
    assert.equal(print.salePrice, "1.50");

    const picture = await download(new URL(print.picture.url, url));
    assert.equal(picture.toString("latin1", 1, 4), "PNG");
    assert.equal(picture.toString("base64"), print.picture.read);

    await checkPages(url);
  });
}
