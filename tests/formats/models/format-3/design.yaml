# bnsense: format 3
# bnsense: designed true
rules:
  IL-2: IL-2 & Ag
  CD25: IL-2
inputs: [Ag]
sensors:
  IL-2: IL-2
goal: attractor
fates:
  T cell: IL-2 & CD25
  Rest: '!CD25'
candidates: [IL-2]
