// Gives the query box line numbers, Ctrl+Enter, and declarations of the known prefixes that it uses.

const box = document.querySelector("textarea[name=query]");
const prefixes = JSON.parse(box.dataset.prefixes);

const numbers = document.createElement("div");
numbers.className = "line-numbers";
numbers.ariaHidden = "true";
const frame = document.createElement("div");
frame.className = "numbered";
box.replaceWith(frame);
frame.append(numbers, box);
box.wrap = "off";
document.querySelector(".shortcut").hidden = false;

function numberLines() {
  numbers.textContent = box.value.split("\n").map((_, index) => index + 1).join("\n");
  numbers.scrollTop = box.scrollTop;
}

function declarePrefix() {
  const typed = box.value.slice(0, box.selectionStart).match(/(?:^|[\s(,;/|^!{[])(\w+):$/)?.[1];
  if (!Object.hasOwn(prefixes, typed) || new RegExp(`PREFIX\\s+${typed}:`, "i").test(box.value)) return;
  box.setRangeText(`PREFIX ${typed}: <${prefixes[typed]}>\n`, 0, 0, "preserve");
}

box.addEventListener("input", (event) => {
  if (event.data === ":") declarePrefix();
  numberLines();
});
box.addEventListener("scroll", () => (numbers.scrollTop = box.scrollTop));
box.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    box.form.requestSubmit();
  }
});
numberLines();
