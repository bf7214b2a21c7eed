// What is wrong with the diagram on the screen: boxes or labels that overlap, and cut text.
() => {
  const faults = [];
  const box = (element) => element.getBoundingClientRect();
  const meet = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  const holds = (a, b) =>
    a.left <= b.left + 1 && a.right >= b.right - 1 && a.top <= b.top + 1 && a.bottom >= b.bottom - 1;
  const shapes = [...document.querySelectorAll(".shape:not(.kind-lane) > svg")];
  for (const shape of shapes) {
    for (const text of shape.querySelectorAll("text:not(.pill *, .beside)")) {
      if (!holds(box(shape), box(text))) faults.push(`cut: ${text.textContent}`);
    }
  }
  const parts = [...shapes, ...document.querySelectorAll(".arrow .label, .far-name.beside")];
  parts.forEach((one, index) => {
    const isFrame = one.parentNode.matches(".kind-block, .kind-group");
    for (const other of parts.slice(index + 1)) {
      if (meet(box(one), box(other)) && !(isFrame && holds(box(one), box(other)))) {
        faults.push(`overlap: ${one.textContent} and ${other.textContent}`);
      }
    }
  });
  const credit = box(document.querySelector(".react-flow__attribution"));
  const isWhole = parts.every((part) => holds(box(document.querySelector(".react-flow")), box(part)));
  for (const part of parts.filter((each) => isWhole && meet(box(each), credit))) {
    faults.push(`overlap: the credit and ${part.textContent}`);
  }
  return faults;
}
