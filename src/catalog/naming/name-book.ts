import { configurationError, spellPath } from "../../config/configuration-error.js";
import { suggest } from "../../errors/suggest.js";
import type { Claim, Ledger, Outcome } from "./claim.js";
import { NameScope } from "./name-scope.js";

/** Every scope of one catalog, with the `names` setting that overrides them. */
export class NameBook {
  private readonly scopes = new Map<string, NameScope>();
  private readonly names: ReadonlyMap<string, string>;
  /** For each key of `names`, the owners that it matched. */
  private readonly matches = new Map<string, string[]>();
  private keyCounts: Map<string, number> | undefined;

  constructor(
    names: Readonly<Record<string, string>> = {},
    private readonly earlier?: Ledger,
  ) {
    this.names = new Map(Object.entries(names));
  }

  openScope(id: string, reserved: ReadonlySet<string>): NameScope {
    const scope = new NameScope(reserved, (claim) => this.findPin(claim), this.earlier?.get(id));
    this.scopes.set(id, scope);
    return scope;
  }

  /** All names given so far. Those of dropped objects stay, so that no later reload gives them to another object. */
  ledger(): Ledger {
    const ledger = new Map(this.earlier);
    for (const [id, scope] of this.scopes) ledger.set(id, scope.grants);
    return ledger;
  }

  refuseUnknownKeys(): void {
    for (const key of this.names.keys()) {
      if (this.matches.has(key)) continue;
      const nearest = suggest(key, this.countKeys().keys());
      throw configurationError(
        ["names", key],
        `nothing that is served has this name in the database.${nearest}`,
      );
    }
  }

  /**
   * Refuses configuration that relies on a name which another object could take over at the next start.
   * On a reload the name stays with its object, so there the problem is returned as a notice.
   */
  checkUse(scope: NameScope, name: string, path: readonly string[]): string | undefined {
    const outcome = scope.contested.get(name);
    if (outcome?.rival === undefined) return undefined;
    const problem =
      `the names of the ${outcome.claim.owner} and the ${outcome.rival} fold together, so ${name} could ` +
      `come to mean either. Pin it with ${this.line(outcome)}.`;
    if (!outcome.remembered) throw configurationError(path, problem);
    return `The next start will stop at ${spellPath(path)}: ${problem}`;
  }

  notices(): string[] {
    return this.outcomes((outcome) => outcome.cause !== undefined).map(
      (outcome) =>
        `The ${outcome.claim.owner} is named ${outcome.name}, because ${outcome.cause ?? ""}; ` +
        `to choose its name, set ${this.line(outcome)}.`,
    );
  }

  /** The `names` setting that fixes every name which was chosen or which clashed. */
  pins(): Record<string, string> {
    const unsettled = this.outcomes(
      ({ claim, pinned, cause, rival }) =>
        (pinned && !claim.fixed) || cause !== undefined || rival !== undefined,
    );
    return Object.fromEntries(unsettled.map(({ claim, name }) => [this.keyOf(claim), name]));
  }

  private findPin(claim: Claim): Claim["fixed"] {
    if (this.names.size === 0) return undefined;
    let pin: Claim["fixed"];
    for (const key of [...claim.keys, claim.owner]) {
      const name = this.names.get(key);
      if (name === undefined) continue;
      const owners = [...(this.matches.get(key) ?? []), claim.owner];
      if (owners.length > 1) {
        const choices = owners.map((owner) => `'${owner}'`).join(" or ");
        throw configurationError(["names", key], `this could mean two things. Write the key as ${choices}.`);
      }
      this.matches.set(key, owners);
      pin = { name, path: ["names", key] };
    }
    return pin;
  }

  private outcomes(wanted: (outcome: Outcome) => boolean): Outcome[] {
    const found: Outcome[] = [];
    for (const scope of this.scopes.values()) {
      for (const outcome of scope.outcomes.values()) if (wanted(outcome)) found.push(outcome);
    }
    return found;
  }

  private countKeys(): Map<string, number> {
    if (this.keyCounts) return this.keyCounts;
    const counts = new Map<string, number>();
    for (const { claim } of this.outcomes(() => true)) {
      for (const key of claim.keys) counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return (this.keyCounts = counts);
  }

  private keyOf(claim: Claim): string {
    // In an object literal, "__proto__" would set the prototype and not a key.
    return claim.keys.find((key) => this.countKeys().get(key) === 1 && key !== "__proto__") ?? claim.owner;
  }

  private line({ claim, name }: Outcome): string {
    return `names: { ${JSON.stringify(this.keyOf(claim))}: "${name}" }`;
  }
}
