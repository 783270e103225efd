const picture = document.getElementById("picture");
const statusLine = document.getElementById("status");
const invitation = statusLine.textContent;
const buttons = [...document.querySelectorAll(".sensors button")];
const vertices = [...picture.querySelectorAll(".vertex")];
const edges = [...picture.querySelectorAll(".scene .edge")];
let selected = null;

function select(name) {
  selected = name === selected ? null : name;
  const chosen = vertices.find((vertex) => vertex.dataset.name === selected);
  const near = new Set();
  for (const edge of edges) {
    const ends = [edge.dataset.source, edge.dataset.target];
    if (edge.classList.toggle("near", ends.includes(selected))) ends.forEach((end) => near.add(end));
  }
  for (const vertex of vertices) {
    vertex.classList.toggle("selected", vertex === chosen);
    vertex.classList.toggle("near", near.has(vertex.dataset.name));
  }
  for (const button of buttons) button.setAttribute("aria-pressed", button.dataset.vertex === selected);
  picture.classList.toggle("focused", chosen !== undefined);
  if (selected === null) statusLine.textContent = invitation;
  else if (chosen) statusLine.textContent = `${selected} and its neighbours. Select it again to show all.`;
  else statusLine.textContent = `${selected} lies outside the part that is drawn.`;
  return chosen;
}

for (const button of buttons) {
  button.addEventListener("click", () => {
    const chosen = select(button.dataset.vertex);
    if (selected !== null) (chosen || statusLine).scrollIntoView({ block: "center", inline: "center" });
  });
}
for (const vertex of vertices) vertex.addEventListener("click", () => select(vertex.dataset.name));
document.getElementById("zoom").addEventListener("click", (event) => {
  event.target.setAttribute("aria-pressed", picture.classList.toggle("full"));
});
