# bnsense: format 7
# bnsense: designed true
rules:
  Akt: Growth & !Casp3
  Bax: Casp3 | (Stress & !Akt)
  Casp3: Bax
  Id1: '!MyoD & !Casp3'
  MyoD: '!Id1 & !Casp3'
  p21: MyoD | !Akt
  E2F: Id1 & !p21
  CycB: E2F & !Cdc20
  Cdc20: CycB
  Apoptosis: Casp3
  Differentiation: MyoD
  Proliferation: E2F
inputs: [Growth, Stress]
sensors:
  Akt: Akt
  MyoD: MyoD
  E2F: E2F
goal: attractor
targets: [Apoptosis, Differentiation, Proliferation]
candidates: [Akt, p21, E2F, MyoD]
best_effort: true
spare: 1
