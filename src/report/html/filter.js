"use strict";
const filters = document.getElementById("filters");
if (filters) {
  const menus = [...filters.querySelectorAll("select")];
  const findings = [...document.getElementById("findings").children];
  const apply = () => {
    let shown = 0;
    for (const finding of findings) {
      finding.hidden = menus.some((menu) => menu.value && menu.value !== finding.dataset[menu.name]);
      shown += finding.hidden ? 0 : 1;
    }
    document.getElementById("shown").textContent = `${shown} of ${findings.length} shown`;
  };
  filters.addEventListener("change", apply);
  filters.hidden = false;
  apply();
}
