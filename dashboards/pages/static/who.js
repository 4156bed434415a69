// The browser remembers what was last typed into a field named `who`.

function fill() {
  const who = localStorage.getItem("who");
  for (const field of document.querySelectorAll("input[name=who]")) {
    if (who && !field.value && field !== document.activeElement) field.value = who;
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.name === "who") localStorage.setItem("who", target.value.trim());
});
document.addEventListener("refreshed", fill);
fill();
