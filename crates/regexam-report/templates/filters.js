// Shows only the findings that the filters select. The page is whole without it.

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 * @returns {HTMLInputElement}
 */
function control(form, name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/** @param {HTMLFormElement} form */
function applyFilters(form) {
  const cards = [...document.querySelectorAll("article")];
  const text = control(form, "text").value.toLowerCase();
  for (const card of cards) {
    const { status, engine, areas = "" } = card.dataset;
    const has = Object.entries({ status: [status], engine: [engine], area: areas.split(" ") });
    const selected = has.every(([name, values]) => ["", ...values].includes(control(form, name).value));
    card.hidden = !selected || !card.textContent.toLowerCase().includes(text);
  }
  control(form, "shown").value = `${cards.filter((card) => !card.hidden).length} of ${cards.length} shown`;
}

const filters = document.querySelector("form");
if (filters) {
  filters.addEventListener("input", () => applyFilters(filters));
  filters.addEventListener("submit", (event) => event.preventDefault());
  for (const cell of document.querySelectorAll("button")) {
    cell.addEventListener("click", () => {
      filters.reset();
      for (const name of ["engine", "area"]) control(filters, name).value = cell.dataset[name] ?? "";
      applyFilters(filters);
      filters.scrollIntoView();
    });
  }
  applyFilters(filters);
}
