// The little that this browser keeps for itself: the token, and what is typed but not yet printed.

const fallback = new Map(); // for a browser that allows no storage
const slot = (key) => `railpull ${location.pathname} ${key}`;

export function recall(key, otherwise = null) {
  if (fallback.has(key)) return fallback.get(key);
  try {
    return JSON.parse(localStorage.getItem(slot(key))) ?? otherwise;
  } catch {
    return otherwise;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(slot(key), JSON.stringify(value));
    fallback.delete(key);
  } catch {
    fallback.set(key, value);
  }
}
