import {
  GraphQLError,
  Kind,
  parse,
  visit,
  type ASTNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  type GraphQLSchema,
} from "graphql";
import { LRUCache } from "lru-cache";
import type { Limits } from "../../config/config.js";
import { hash } from "../../reads/hash.js";
import { checkDocument, checkSource } from "./document-limits.js";
import type { Repeats } from "./repeated-variables.js";
import { validateDocument } from "./validate-document.js";

/** A document that is within the limits, and valid for one schema. */
interface CheckedDocument {
  readonly document: DocumentNode;
  readonly fragments: Record<string, FragmentDefinitionNode>;
  readonly repeats: Repeats;
}

/** A request that cannot be executed at all. */
export class RequestErrors extends Error {
  constructor(readonly errors: readonly GraphQLError[]) {
    super(errors[0]?.message);
  }
}

const caches = new WeakMap<GraphQLSchema, LRUCache<string, CheckedDocument>>();

/** Parses and validates a document, with a cache for each role's schema. Its plans live as long as its entry. */
export function checkedDocument(schema: GraphQLSchema, text: string, limits: Limits): CheckedDocument {
  let cache = caches.get(schema);
  if (!cache) {
    // A document and its plans take about a hundred times the memory of its text.
    cache = new LRUCache({
      max: 500,
      maxSize: 400_000,
      maxEntrySize: 50_000,
      sizeCalculation: (_, key) => key.length,
    });
    caches.set(schema, cache);
  }
  let checked = cache.get(text);
  if (checked) return checked;
  checked = check(schema, text, limits);
  if (wasSeen(text)) cache.set(text, checked);
  return checked;
}

const seen = new Uint32Array(8192);

/** A document is cached only the second time it comes, so that one-off documents neither evict others nor pile up as garbage. */
function wasSeen(text: string): boolean {
  const mark = hash(text);
  const slot = mark % seen.length;
  const found = seen[slot] === mark;
  seen[slot] = mark;
  return found;
}

function check(schema: GraphQLSchema, text: string, limits: Limits): CheckedDocument {
  checkSource(text, limits);
  const document = parse(text);
  const repeats = checkDocument(document, limits);
  const errors = validateDocument(schema, document);
  if (errors.length > 0) throw new RequestErrors(namingArguments(document, errors));
  const fragments = Object.create(null) as CheckedDocument["fragments"];
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
  }
  return { document, fragments, repeats };
}

/** An error about a literal gives only its line and column, so this adds the argument that it is in. */
function namingArguments(document: DocumentNode, errors: readonly GraphQLError[]): GraphQLError[] {
  const paths = new Map<ASTNode | undefined, string>(errors.map(({ nodes }) => [nodes?.[0], ""]));
  const names: string[] = [];
  const named = {
    enter({ name }: { name: { value: string } }) {
      names.push(name.value);
    },
    leave() {
      names.pop();
    },
  };
  visit(document, {
    Argument: named,
    ObjectField: named,
    enter(node) {
      if (paths.has(node)) paths.set(node, names.join("."));
    },
  });
  return errors.map((error) => {
    const path = paths.get(error.nodes?.[0]);
    return path ? new GraphQLError(`In ${path}: ${error.message}`, { nodes: error.nodes }) : error;
  });
}
