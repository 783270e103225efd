// The lab's sheet. `sheet_pdf.py` gives its content as JSON, so no user's text is ever read as markup.
#let sheet = json(bytes(sys.inputs.sheet))
#let (ink, grey, rule, blue) = ("#1c2329", "#56616c", "#c9d0d6", "#12467a").map(rgb)
#let (on, off, warning) = ("#f9d3b5", "#c5dcf2", "#8a4b00").map(rgb)

#set document(title: sheet.title, date: none)
#set page(paper: "a4", margin: 12mm)
#set text(
  font: ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans", "Libertinus Serif"),
  size: sheet.size * 1pt,
  fill: ink,
  ligatures: false,
)
#set par(leading: 0.55em, spacing: 0.85em)
#set block(spacing: 0.85em)
// A very long name has no space at which a line could end.
#show regex("[^ ]{36,}"): word => word.text.clusters().map(box).join(h(0pt, weak: true))

#let paragraph(item) = {
  let styles = (plain: (:), warning: (fill: warning), small: (fill: grey, size: 0.92em), names: (:))
  block(inset: (left: if item.style == "names" { 1em } else { 0em }), text(..styles.at(item.style), item.text))
}

#let markers(item) = {
  let (paper, letters) = if item.role == "sensor" { (blue, white) } else { (off, ink) }
  let marker(label) = box(fill: paper, inset: (x: 0.6em, y: 0.45em), radius: 2pt, text(fill: letters, strong(label)))
  block(item.labels.map(marker).join(h(0.5em, weak: true)))
}

#let definitions(item) = {
  let line((term, meaning)) = par(hanging-indent: 1em, spacing: 0.55em)[#strong(term + ":") #meaning]
  let half = calc.ceil(item.pairs.len() / 2)
  let halves = (item.pairs.slice(0, half), item.pairs.slice(half))
  grid(columns: (1fr, 1fr), column-gutter: 2em, ..halves.map(pairs => pairs.map(line).join()))
}

#let reading(value, is_grid) = {
  let paper = if not is_grid or value == "·" { none } else if value.starts-with("0") { off } else { on }
  table.cell(fill: paper, align: if is_grid { center } else { left }, value)
}

#let titles(key) = {
  let title(column) = {
    let name = if column.is_input { column.title } else { strong(column.title) }
    table.cell(align: center + bottom, if key.is_flat { name } else { rotate(-90deg, reflow: true, box(name)) })
  }
  if key.has_conditions { (table.cell(align: bottom, "Condition"),) }
  key.columns.map(title)
  (table.cell(align: bottom, key.noun), table.hline(stroke: 0.7pt + ink))
}

#let rows(key, group) = {
  if key.has_conditions { (table.cell(rowspan: group.rows.len(), group.conditions),) }
  for (values, meaning) in group.rows { (..values.map(value => reading(value, key.is_grid)), meaning) }
  (table.hline(stroke: 0.5pt + rule),)
}

#let keys(key) = {
  let widths = if key.is_grid { key.columns.map(_ => auto) } else { (1fr,) }
  let columns = (..if key.has_conditions { (24%,) }, ..widths, 1fr)
  let across(body) = table.cell(colspan: columns.len(), inset: (x: 0em, top: 0.6em, bottom: 0.3em), body)
  let cells = if key.has_rows { titles(key) } else { () }
  for section in key.sections {
    if section.heading != "" { cells.push(across(strong(section.heading))) }
    if section.sentence != "" { cells.push(across(section.sentence)) }
    for group in section.blocks { cells += rows(key, group) }
  }
  let inset(x, y) = (left: if x == 0 and key.has_conditions { 0em } else { 0.6em }, right: 0.6em, y: 0.33em)
  table(columns: columns, stroke: none, inset: inset, ..cells)
}

#let body = {
  block(text(fill: grey, sheet.source))
  block(text(size: 1.45em, strong(sheet.title)))
  for part in sheet.parts {
    let heading = text(size: 1.15em, strong(part.heading))
    block(width: 100%, above: 1.2em, stroke: (top: 0.5pt + rule), inset: (top: 0.6em), heading)
    for item in part.items {
      (paragraph: paragraph, markers: markers, definitions: definitions, key: keys).at(item.kind)(item)
    }
  }
  block(above: 1.2em, text(fill: grey, size: 0.92em, sheet.footer))
}

// The content was chosen to fit. If it is still too long, it shrinks, and never goes on to a second page.
#layout(page => {
  let whole = block(width: page.width, body)
  let factor = calc.min(1, page.height / measure(whole).height)
  place(scale(factor * 100%, origin: top + center, box(height: measure(whole).height + 1pt, whole)))
})
