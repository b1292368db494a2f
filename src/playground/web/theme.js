// The switch between light and dark, on every page of the site. It runs before the page is drawn, so that a page
// never flashes in the other theme.

import { switchTheme } from "./viewer/elements.js";

const KEY = "rowsub theme";

try {
  document.documentElement.dataset.theme = localStorage.getItem(KEY) ?? "";
} catch {
  // With no storage, the page follows the system's theme.
}

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element && target.closest("#theme"))) return;
  const theme = switchTheme();
  try {
    localStorage.setItem(KEY, theme);
  } catch {
    // The choice then lasts until the page is left.
  }
});
