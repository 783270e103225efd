# The three sensors that Zhu et al. print for the Drosophila network. They make it observable.
model: drosophila.bnet
outputs: [wg4, PTC1, PTC2]
sensors:
  y1: "!wg3"
  y2: "!(wg3 => wg1)"
  y3: "!(wg4 => wg2)"
