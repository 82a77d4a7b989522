// Shows the caption of a note's new target while its number is typed.

const caption = document.querySelector("[data-look-up]");
const input = caption.closest("form").elements.text;
let timer;

async function lookUp() {
  const number = input.value;
  const url = new URL(caption.dataset.lookUp, location.href);
  url.searchParams.set("number", number);
  const answer = number.trim() && (await fetch(url));
  const html = answer.ok && !answer.redirected ? await answer.text() : "";
  if (input.value === number) caption.innerHTML = html;
}

input.addEventListener("input", () => {
  clearTimeout(timer);
  caption.replaceChildren();
  timer = setTimeout(lookUp, 200);
});
