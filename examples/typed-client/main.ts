// Queries, edits and reads a blob in chunks, with types generated from the demo's schema.
// Start the demo with `npm start`, then run: npx jiti examples/typed-client/main.ts [URL]
import {
  DearestPrintsDocument,
  PictureChunkDocument,
  SetSalePriceDocument,
  type TypedDocumentString,
} from "./generated.js";

const url = process.argv[2] ?? "http://127.0.0.1:4000/graphql";

async function request<Data, Variables>(
  query: TypedDocumentString<Data, Variables>,
  variables: Variables,
): Promise<Data> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = (await response.json()) as { data: Data; errors?: { message: string }[] };
  if (errors) throw new Error(errors.map((error) => error.message).join("\n"));
  return data;
}

async function readPicture(printId: number): Promise<Blob> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const size = 4096;
  for (let offset = 0; ; offset += size) {
    const { print } = await request(PictureChunkDocument, { printId, offset, size });
    if (!print?.picture) throw new Error(`Print ${printId} has no picture.`);
    chunks.push(Uint8Array.from(atob(print.picture.read), (character) => character.charCodeAt(0)));
    if (offset + size >= print.picture.length) return new Blob(chunks);
  }
}

const { prints } = await request(DearestPrintsDocument, { count: 3 });
console.log(`The dearest of ${prints.totalCount} prints:`);
for (const print of prints.nodes) console.log(`  ${print.title}, by ${print.studio?.name}: ${print.price}`);

const [dearest] = prints.nodes;
if (!dearest) throw new Error("The shop is empty.");

// The demo's hook refuses the first of these, since it is above the price.
for (const salePrice of ["999.00", "49.9"]) {
  const { updatePrint } = await request(SetSalePriceDocument, { printId: dearest.printId, salePrice });
  for (const error of updatePrint?.errors ?? [])
    console.log(`${error.code} ${error.fields}: ${error.message}`);
  if (updatePrint?.row) console.log(`Saved a sale price of ${updatePrint.row.salePrice}`);
}

const picture = await readPicture(dearest.printId);
console.log(`Read a ${await picture.slice(1, 4).text()} picture of ${picture.size} bytes`);
