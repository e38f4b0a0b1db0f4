// What survives a reload of the tab. Storage may be full or forbidden, and the page works without it.

export function remember(name, value) {
  try {
    sessionStorage.removeItem(name);
    sessionStorage.setItem(name, JSON.stringify(value));
  } catch (error) {
    console.warn(`The ${name} will not survive a reload.`, error);
  }
}

export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(name));
  } catch {
    return null;
  }
}
