#show quote.where(block: true): it => block(
  fill: luma(245), stroke: (left: 2pt + luma(90)), inset: 9pt, width: 100%, breakable: false, it.body,
)
#show heading: set block(above: 1.5em, below: 0.8em)
#show table: set align(left)
#show table: set par(justify: false)
// Pandoc writes the bars of a norm as a relation, which spaces them wrongly.
#let parallel = math.class("normal", sym.bar.v.double)
#show math.equation: it => {
  show sym.bar.v: math.class.with("normal")
  it
}
