import {
  specifiedRules,
  validate,
  type ASTNode,
  type ASTVisitor,
  type DocumentNode,
  type GraphQLError,
  type GraphQLSchema,
  type ValidationContext,
} from "graphql";

type Visit = (node: ASTNode, ...place: unknown[]) => unknown;

interface Listener {
  readonly visit: Visit;
  /** Shared by one rule's listeners: the node below which that rule has asked to see nothing. */
  readonly rule: { skipping?: ASTNode };
}

const everyKind = "*";

/** `validate` with the specification's rules. */
export function validateDocument(schema: GraphQLSchema, document: DocumentNode): readonly GraphQLError[] {
  return validate(schema, document, [allRules], { maxErrors: 20 });
}

/**
 * The rules as one visitor. graphql's `visitInParallel` asks every rule about every kind of node, for each
 * document, which is a large part of the cost of a small one. docs/performance.md has the figures.
 */
function allRules(context: ValidationContext): ASTVisitor {
  const listeners = { enter: new Map<string, Listener[]>(), leave: new Map<string, Listener[]>() };
  const skipping = new Set<Listener["rule"]>();
  for (const makeRule of specifiedRules) {
    const rule = {};
    for (const [kind, given] of Object.entries(makeRule(context)) as [
      string,
      Visit | Record<string, Visit>,
    ][]) {
      // A key is a kind of node, or else a phase that the rule wants for every kind.
      const isPhase = kind === "enter" || kind === "leave";
      const phases = typeof given !== "function" ? given : { [isPhase ? kind : "enter"]: given };
      for (const phase of ["enter", "leave"] as const) {
        const visit = phases[phase];
        const key = isPhase ? everyKind : kind;
        if (visit) listeners[phase].set(key, [...(listeners[phase].get(key) ?? []), { visit, rule }]);
      }
    }
  }
  const listenersOf = (phase: "enter" | "leave", { kind }: ASTNode): Listener[] => [
    ...(listeners[phase].get(everyKind) ?? []),
    ...(listeners[phase].get(kind) ?? []),
  ];
  return {
    enter(node, ...place) {
      for (const { visit, rule } of listenersOf("enter", node)) {
        if (rule.skipping || visit(node, ...place) !== false) continue;
        rule.skipping = node;
        skipping.add(rule);
      }
    },
    leave(node, ...place) {
      for (const { visit, rule } of listenersOf("leave", node)) if (!rule.skipping) visit(node, ...place);
      for (const rule of skipping) {
        if (rule.skipping !== node) continue;
        rule.skipping = undefined;
        skipping.delete(rule);
      }
    },
  };
}
