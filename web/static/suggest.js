// Makes the search box a combobox, as the ARIA Authoring Practices describe one.

const form = document.querySelector("form[data-suggest]");
const input = form.elements.q;
const list = document.createElement("ul");
const PAUSE_MS = 120;
let timer, pending;

Object.assign(list, { id: "suggestions", className: "suggestions", role: "listbox", hidden: true });
list.ariaLabel = input.ariaLabel;
Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
input.setAttribute("aria-controls", list.id);
form.append(list);

const selected = () => list.querySelector("[aria-selected=true]");

function select(option) {
  selected()?.removeAttribute("aria-selected");
  input.removeAttribute("aria-activedescendant");
  if (!option) return;
  option.ariaSelected = "true";
  input.setAttribute("aria-activedescendant", option.id);
  option.scrollIntoView({ block: "nearest" });
}

function show(open) {
  select(null);
  list.hidden = !(open && list.children.length);
  input.ariaExpanded = String(!list.hidden);
}

function cancel() {
  clearTimeout(timer);
  pending?.abort();
}

async function suggest() {
  pending = new AbortController();
  const url = `${form.dataset.suggest}?${new URLSearchParams(new FormData(form))}`;
  try {
    const response = await fetch(url, { signal: pending.signal });
    list.innerHTML = response.ok ? await response.text() : "";
    show(true);
  } catch {
    // Typing went on, or the network failed. The form still works.
  }
}

input.addEventListener("input", () => {
  cancel();
  select(null);
  timer = setTimeout(suggest, PAUSE_MS);
});

input.addEventListener("blur", () => {
  cancel();
  show(false);
});

input.addEventListener("keydown", (event) => {
  const option = selected();
  if (event.isComposing) return;
  if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    if (list.hidden) show(true);
    if (event.key === "ArrowDown") select(option ? option.nextElementSibling : list.firstElementChild);
    else select(option ? option.previousElementSibling : list.lastElementChild);
  } else if (event.key === "Enter" && option) {
    location.assign(option.dataset.href);
  } else if (event.key === "Escape" && !list.hidden) {
    cancel();
    show(false);
  } else {
    return;
  }
  event.preventDefault();
});

// The box must keep the focus, or the list would close before the click.
list.addEventListener("mousedown", (event) => event.preventDefault());
list.addEventListener("click", (event) => {
  const option = event.target.closest("[role=option]");
  if (option) location.assign(option.dataset.href);
});
