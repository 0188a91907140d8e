// The PDF's layout, for both renderers. It replaces Quarto's book template, which leaves blank pages.
#let accent = rgb("#0072B2")
#set document(title: [$title$])
#set page(paper: "a4", margin: (x: 2.6cm, y: 2.4cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 11pt, lang: "en", region: "gb")
#set par(justify: true)
#show link: set text(fill: accent)
#show ref: set text(fill: accent)

#set table(
  inset: (x: 5pt, y: 3.5pt),
  stroke: (_, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(210) }),
)
#show table: set text(size: 9pt, hyphenate: false)
#show table: set par(justify: false)
#show table: it => {
  show regex("\S{36}"): run => run + sym.zws // Lets a very long name wrap.
  it
}
#show table.cell.where(y: 0): set text(weight: "bold")
#show figure: set block(above: 1.4em, below: 1.4em)
#show figure.caption: it => block(sticky: it.position == top, text(size: 9.5pt, it))
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.where(kind: table): set block(breakable: true)
#show figure.where(kind: "quarto-float-tbl"): set block(breakable: true)
// A table may run over pages only if it is long.
#show table: it => layout(size => {
  block(breakable: measure(it, width: size.width).height > 11cm, it)
})
#show heading: set block(above: 1.5em, below: 0.9em)

$if(single-report)$
#text(size: 20pt, weight: "bold", fill: accent)[$title$]
$else$
#set heading(numbering: "1.1")
#set figure(numbering: n => {
  let chapter = counter(heading).get().first()
  if chapter == 0 { str(n) } else { numbering("1.1", chapter, n) }
})
#show heading.where(level: 1): set heading(supplement: [Chapter])
#show heading.where(level: 1): it => {
  pagebreak(weak: true)
  for kind in (image, table, "quarto-float-fig", "quarto-float-tbl") {
    counter(figure.where(kind: kind)).update(0)
  }
  block(below: 1.2em, text(size: 20pt, fill: accent, it))
}

#page(numbering: none)[
  #v(3cm)
  #text(size: 26pt, weight: "bold", fill: accent)[$title$]

  #text(size: 15pt)[$subtitle$]
  #v(2cm)
  #show outline.entry: set block(above: 1em)
  #outline(title: none, depth: 1)
]
$endif$
