import {
  Kind,
  Lexer,
  Source,
  TokenKind,
  type DocumentNode,
  type FieldNode,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import type { Limits } from "../../config/config.js";
import { defaultLimits, limitExceeded } from "../../config/limits.js";
import { advanceAndForget } from "../graphql-internals.js";
import { noteRepeats, type Repeats } from "./repeated-variables.js";

/** Below this length a document cannot nest deeply enough to trouble the parser. */
const shortDocument = 1000;
/** Beyond this the parser's own recursion is at risk, whatever is configured. */
const maxParserDepth = 600;
/** Validation compares each pair of selections that have the same position in the response. */
const maxPairs = 100_000;
/** The standard introspection query has about 230 fields, and each may be answered for every type in the schema. */
const maxIntrospectionFields = 600;
/** Fields whose answer grows with the schema, and is not counted in rows or bytes. */
const introspectionFields = new Set(["__schema", "__type", "dataModel", "dataModels"]);
/** An introspection result repeats each key many times, so an alias longer than this counts as several fields. */
const plainKeyLength = 32;

/** Run before parsing: the parser recurses, and a token costs far more memory than its text. */
export function checkSource(text: string, limits: Limits): void {
  if (text.length < shortDocument) return;
  const maxNesting = Math.min(maxParserDepth, 4 * Math.max(limits.maxDepth, defaultLimits.maxDepth));
  const maxNames = 6 * Math.max(limits.maxFields, defaultLimits.maxFields);
  // Arguments may hold a whole batch of edits.
  const maxTokens = 2 * maxNames + 24 * limits.maxEdits;
  const lexer = new Lexer(new Source(text));
  let nesting = 0;
  let tokens = 0;
  // The lexer keeps every comment as a token, and passes over a run of them in one step.
  const comment = /#[^\r\n]*/g;
  while (tokens <= maxTokens && comment.test(text)) tokens++;
  let parentheses = 0;
  for (let names = 0; tokens <= maxTokens && names <= maxNames; tokens++) {
    const { kind } = advanceAndForget(lexer);
    if (kind === TokenKind.EOF) return;
    if (kind === TokenKind.NAME && parentheses === 0) names++;
    else if (kind === TokenKind.PAREN_L) parentheses++;
    else if (kind === TokenKind.PAREN_R) parentheses--;
    else if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) nesting++;
    else if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) nesting--;
    if (nesting > maxNesting) throw limitExceeded(limits, "maxDepth", "The document is nested too deeply");
  }
  throw limitExceeded(limits, "maxFields", "The document is too long");
}

/** Counts the selections that have one position in the response. */
interface ResponsePosition {
  count: number;
  spreads: number;
  readonly children: Map<string, ResponsePosition>;
}

/**
 * Checks depth and size before validation, whose cost grows with both. A fragment counts each time it is spread.
 * Returns the variables that are used more than once in one field's arguments.
 */
export function checkDocument(document: DocumentNode, limits: Limits): Repeats {
  const repeats = new Map<string, number>();
  const fragments = new Map<string, SelectionSetNode>();
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION)
      fragments.set(definition.name.value, definition.selectionSet);
    if (definition.kind !== Kind.OPERATION_DEFINITION) continue;
    for (const { defaultValue } of definition.variableDefinitions ?? []) {
      if (defaultValue) checkLiteral(defaultValue, 1, limits, []);
    }
  }
  const expanded = new Set<SelectionSetNode>();
  const open = new Set<SelectionSetNode>();
  const counts = { fields: 0, introspection: 0, spreads: 0, pairs: 0 };

  function expand(
    selectionSet: SelectionSetNode,
    position: ResponsePosition,
    depth: number,
    introspects: boolean,
  ): void {
    // Validation reports a cycle of fragments.
    if (open.has(selectionSet)) return;
    const maxDepth = introspects ? defaultLimits.maxDepth : limits.maxDepth;
    if (depth > maxDepth || open.size > maxParserDepth) {
      throw limitExceeded(limits, "maxDepth", "The selections are nested too deeply");
    }
    const isNew = !expanded.has(selectionSet);
    open.add(selectionSet);
    expanded.add(selectionSet);
    for (const selection of selectionSet.selections) {
      if (selection.kind === Kind.FIELD) {
        const key = (selection.alias ?? selection.name).value;
        const name = selection.name.value;
        // Below the root, `dataModel` and `dataModels` can only be a user's columns.
        const inner =
          introspects || (introspectionFields.has(name) && (depth === 1 || name.startsWith("__")));
        let child = position.children.get(key);
        if (!child) position.children.set(key, (child = newPosition()));
        if (inner) counts.introspection += Math.ceil(key.length / plainKeyLength);
        else counts.fields++;
        counts.pairs += child.count++ * (1 + argumentsLength(selection) / 100);
        checkCounts();
        if (isNew && selection.arguments?.length) {
          const variables: string[] = [];
          for (const { value } of selection.arguments) checkLiteral(value, 1, limits, variables);
          if (variables.length > 1) noteRepeats(repeats, variables);
        }
        if (selection.selectionSet) expand(selection.selectionSet, child, depth + 1, inner);
      } else {
        const inner =
          selection.kind === Kind.INLINE_FRAGMENT
            ? selection.selectionSet
            : fragments.get(selection.name.value);
        counts.spreads++;
        if (selection.kind === Kind.FRAGMENT_SPREAD) counts.pairs += position.spreads++;
        checkCounts();
        if (inner) expand(inner, position, depth, introspects);
      }
    }
    open.delete(selectionSet);
  }

  function checkCounts(): void {
    if (counts.fields > limits.maxFields || counts.spreads > limits.maxFields + maxIntrospectionFields) {
      throw limitExceeded(limits, "maxFields", "The document selects too many fields");
    }
    if (counts.pairs > maxPairs || counts.introspection > maxIntrospectionFields) {
      throw limitExceeded(limits, "maxFields", "The document repeats its selections too often");
    }
  }

  for (const kind of [Kind.OPERATION_DEFINITION, Kind.FRAGMENT_DEFINITION]) {
    for (const definition of document.definitions) {
      if (
        definition.kind === kind &&
        "selectionSet" in definition &&
        !expanded.has(definition.selectionSet)
      ) {
        expand(definition.selectionSet, newPosition(), 1, false);
      }
    }
  }
  return repeats;
}

/** Validation prints two fields' arguments to compare them, so its cost grows with their length. */
function argumentsLength({ arguments: given = [] }: FieldNode): number {
  return given.length === 0 ? 0 : 1000 + (given.at(-1)?.loc?.end ?? 0) - (given[0]?.loc?.start ?? 0);
}

/** Adds each use of a variable to `variables`. */
function checkLiteral(value: ValueNode, depth: number, limits: Limits, variables: string[]): void {
  if (value.kind === Kind.VARIABLE) variables.push(value.name.value);
  if (value.kind === Kind.LIST) for (const item of value.values) checkLiteral(item, depth, limits, variables);
  if (value.kind !== Kind.OBJECT) return;
  if (depth > limits.maxDepth) throw limitExceeded(limits, "maxDepth", "An argument is nested too deeply");
  for (const field of value.fields) checkLiteral(field.value, depth + 1, limits, variables);
}

function newPosition(): ResponsePosition {
  return { count: 0, spreads: 0, children: new Map() };
}
