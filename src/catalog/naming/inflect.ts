import pluralize from "pluralize";

// The exceptions are kept here and not added to `pluralize`, whose rules the host application may share.

const invariable = `
  data metadata sms mms gps dns tls https cms crm lms pos os ios macos aws gcs rds sqs sns ecs eks k8s css js
  rss qos tos dos saas paas iaas gis nps sys redis postgres kubernetes jenkins windows as is us has was this
  his its yes plus chaos ethos logistics physics economics mathematics politics electronics feedback i me we
  he she they them that those these are were have thou whereabouts means
`;

/** Each entry is `singular:plural`, or a singular that takes a plain `s`. */
const irregular = `
  canvas:canvases atlas:atlases bias:biases lens:lenses iris:irises axis:axes basis:bases oasis:oases
  index:indexes virus:viruses campus:campuses bus:buses status:statuses focus:focuses bonus:bonuses
  hypothesis:hypotheses ellipsis:ellipses diagnosis:diagnoses corpus:corpora taxon:taxa cargo:cargoes
  schema lemma dogma stigma base database cache niche quiche headache avalanche tranche cookie movie calorie
  brownie rookie selfie smoothie hoodie newbie freebie goalie sortie prairie pie tie die leave weave sleeve
  valve curve reserve drive archive olive slave wave cave move shoe canoe toe use fuse excuse cause clause
  house warehouse spouse abuse size prize license course purchase phase release case response expense
  menu sku cpu gpu vcpu mcu pdu emu guru haiku bureau plateau tableau api uri kpi poi roi taxi wiki emoji
  quota persona area idea alias:aliases camera visa specimen regimen abdomen omen human german roman
  talisman caiman shaman chef chief brief belief roof proof golf safe cafe epoch tech monarch stomach
  photo logo memo promo demo repo video combo typo todo geo
  medium:mediums forum album stadium premium momentum vacuum enum checksum datum:datums criterion:criteria
  journey attorney kidney money valley trolley volley alley pulley chimney jersey
`;

const singulars = new Map<string, string>();
const plurals = new Map<string, string>();

function learn(singular: string, plural: string): void {
  singulars.set(singular, singular).set(plural, singular);
  plurals.set(singular, plural).set(plural, plural);
}

for (const word of invariable.trim().split(/\s+/)) learn(word, word);
for (const entry of irregular.trim().split(/\s+/)) {
  const [singular = entry, plural = `${singular}s`] = entry.split(":");
  learn(singular, plural);
}

function changeLast(words: readonly string[], change: (word: string) => string): string[] {
  return words.map((word, index) => (index === words.length - 1 ? change(word) : word));
}

function singularWord(word: string): string {
  // `pluralize` turns the word "s" into an empty string.
  return singulars.get(word) ?? (pluralize.singular(word) || word);
}

export function singularOf(words: readonly string[]): string[] {
  return changeLast(words, singularWord);
}

/** A word that is plural already keeps its spelling: `persons` does not become `people`. */
export function pluralOf(words: readonly string[]): string[] {
  return changeLast(
    words,
    (word) => plurals.get(word) ?? (singularWord(word) === word ? pluralize.plural(word) : word),
  );
}
