import { configurationError } from "../../config/configuration-error.js";
import type { Claim, Grant, Outcome } from "./claim.js";
import { numbered } from "./join-words.js";

type PinFinder = (claim: Claim) => Claim["fixed"];

const noClaims: readonly Claim[] = [];
const noNames: readonly string[] = [];

/** A name sorts before those that extend it, so `Shop` has its `ShopEdge` before a table asks for that. */
function inClaimOrder(a: Claim, b: Claim): number {
  if (a.wanted !== b.wanted) return a.wanted < b.wanted ? -1 : 1;
  return Buffer.compare(Buffer.from(a.keys[0] ?? ""), Buffer.from(b.keys[0] ?? ""));
}

/** One namespace, such as the schema's types or the fields of one model, in which no name is given twice. */
export class NameScope {
  readonly grants: Map<string, Grant>;
  readonly outcomes = new Map<Claim, Outcome>();
  /** By name, the unpinned outcomes that have a rival. */
  readonly contested = new Map<string, Outcome>();
  /** By owner, the names of earlier catalogs. */
  private readonly served: ReadonlyMap<string, string> | undefined;

  constructor(
    private readonly reserved: ReadonlySet<string>,
    private readonly findPin: PinFinder,
    earlier?: ReadonlyMap<string, Grant>,
  ) {
    this.grants = new Map(earlier);
    this.served = earlier && new Map(Array.from(earlier.values(), ({ owner, name }) => [owner, name]));
  }

  /** Pinned and already served names come first, then each tier in turn. */
  assign(...tiers: readonly (readonly Claim[])[]): void {
    const claims = noClaims.concat(...tiers);
    for (const claim of claims) this.grantPinned(claim);
    for (const claim of this.served ? claims : noClaims) {
      const served = this.served?.get(claim.owner);
      if (served !== undefined) this.offer(claim, served);
    }
    for (const tier of tiers) {
      // Every claim tries for its own name before any falls back, so that a rename displaces nobody.
      const refused = tier.toSorted(inClaimOrder).filter((claim) => !this.offer(claim, claim.wanted));
      for (const claim of refused) this.grantFallback(claim);
    }
    for (const claim of claims) this.explain(this.outcomeOf(claim));
  }

  nameOf(claim: Claim): string {
    return this.outcomeOf(claim).name;
  }

  private outcomeOf(claim: Claim): Outcome {
    const outcome = this.outcomes.get(claim);
    if (!outcome) throw new TypeError(`No name was assigned to ${claim.owner}`);
    return outcome;
  }

  private grantPinned(claim: Claim): void {
    const pin = claim.fixed ?? this.findPin(claim);
    if (!pin || this.offer(claim, pin.name, true)) return;
    throw configurationError(pin.path, `${this.obstacle(claim, pin.name) ?? ""}. Choose another name.`);
  }

  private grantFallback(claim: Claim): void {
    const suffix = this.rivalAt(claim, claim.wanted) ? "" : (claim.suffix ?? "");
    const base = claim.alternative ?? claim.wanted + suffix;
    let name = base;
    for (let number = 2; !this.offer(claim, name); number++) name = numbered(base, number);
  }

  /** Whether the claim has a name afterwards. */
  private offer(claim: Claim, name: string, pinned = false): boolean {
    if (this.outcomes.has(claim)) return true;
    const companions = claim.companions?.(name) ?? noNames;
    if (this.obstacle(claim, name, companions)) return false;
    const grant = { kind: claim.kind, owner: claim.owner, name };
    this.grants.set(name, grant);
    for (const companion of companions) this.grants.set(companion, grant);
    this.outcomes.set(claim, { claim, name, pinned, remembered: this.served?.get(claim.owner) === name });
    return true;
  }

  /** Why the claim cannot have this name, if it cannot. */
  private obstacle(
    claim: Claim,
    name: string,
    companions = claim.companions?.(name) ?? noNames,
  ): string | undefined {
    if (this.reserved.has(name)) return `${name} is reserved`;
    if (claim.avoids?.has(name)) return `the configuration uses ${name}`;
    const holder = this.grants.get(name);
    if (holder && holder.owner !== claim.owner) return `${name} belongs to the ${holder.owner}`;
    for (const companion of companions) {
      const obstacle = this.obstacle(claim, companion, noNames);
      if (obstacle) return obstacle;
    }
    return undefined;
  }

  private rivalAt(claim: Claim, name: string): Grant | undefined {
    const holder = this.grants.get(name);
    return holder?.name === name && holder.kind === claim.kind && holder.owner !== claim.owner
      ? holder
      : undefined;
  }

  private explain(outcome: Outcome): void {
    const { claim } = outcome;
    if (outcome.pinned || outcome.name === claim.wanted) return;
    outcome.cause =
      this.obstacle(claim, claim.wanted) ?? "it has been served under that name since the start";
    const rival =
      this.rivalAt(claim, claim.wanted) ?? this.rivalAt(claim, claim.wanted + (claim.suffix ?? ""));
    if (!rival) return;
    outcome.rival = rival.owner;
    this.contested.set(outcome.name, outcome);
    const winner = [...this.outcomes.values()].find(({ name }) => name === rival.name);
    if (!winner || winner.pinned) return;
    winner.rival = claim.owner;
    this.contested.set(winner.name, winner);
  }
}
