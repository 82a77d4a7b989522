// The calls that Cocoda makes, through each of its four providers. It prints what they gave.
import { addAllProviders, cdk } from "cocoda-sdk"

addAllProviders()
const [url] = process.argv.slice(2)
const EX = "http://example.org/"
const names = (found) => found.map(({ uri }) => uri.replace(EX, ""))
const waters = () => ({ uri: `${EX}s`, VOCID: "waters", namespace: EX })

async function browse(settings) {
  const registry = cdk.initializeRegistry(settings)
  const scheme = waters()
  const concept = (name) => ({ uri: EX + name, inScheme: [scheme] })
  await registry.init()
  const [lakes] = await registry.getConcepts({ concepts: [concept("lakes")] })
  const schemes = await registry.getSchemes()
  return {
    title: schemes.find(({ uri }) => uri === scheme.uri).prefLabel.en,
    top: (await registry.getTop({ scheme })).map((top) => [top.notation[0], top.narrower]),
    lakes: [lakes.notation, lakes.prefLabel, names(lakes.broader)],
    narrower: names(await registry.getNarrower({ concept: concept("inland") })),
    ancestors: names(await registry.getAncestors({ concept: concept("lagoons") })),
    search: names(await registry.search({ scheme, search: "loch" })),
    suggest: (await registry.suggest({ scheme, search: "lagoon" }))[1],
    types: (await registry.getTypes({ scheme })).find(({ uri }) => uri === `${EX}Form`).prefLabel,
  }
}

async function recommend(label) {
  const registry = cdk.initializeRegistry({
    provider: "ReconciliationApi",
    uri: "urn:test:reconciliation",
    api: `${url}reconcile/waters?lang={language}`,
    schemes: [waters()],
  })
  const from = { uri: "urn:test:1", prefLabel: { de: label }, inScheme: [{ uri: "urn:test" }] }
  const [best] = await registry.getMappings({ from, mode: "or" })
  return [...names(best.to.memberSet), best.type[0].split("#")[1]]
}

async function mappings() {
  const registry = cdk.initializeRegistry({ provider: "MappingsApi", api: `${url}jskos/` })
  await registry.init()
  const find = async (query) => (await registry.getMappings(query))
    .map(({ from, to }) => [from, to].map((side) => side.memberSet[0].notation[0]).join(" "))
  const [concordance] = await registry.getConcordances()
  const lakes = { uri: `${EX}lakes` }
  return {
    concordance: [concordance.notation[0], concordance.fromScheme.uri, concordance.extent],
    from: await find({ from: lakes, fromScheme: waters() }),
    either: await find({ to: lakes, direction: "both", mode: "or" }),
    last: await find({ partOf: concordance, offset: 2, limit: 1 }),
    total: (await registry.getMappings({ limit: 1 }))._totalCount,
  }
}

console.log(JSON.stringify({
  jskos: await browse({ provider: "ConceptApi", api: `${url}jskos/` }),
  skosmos: await browse({ provider: "SkosmosApi", api: `${url}rest/v1/`, schemes: [waters()] }),
  mappings: await mappings(),
  recommended: [await recommend("Seen"), await recommend("Binnen")],
}))
