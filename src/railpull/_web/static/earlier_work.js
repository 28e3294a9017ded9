// Reads what release 0.1 of the page kept in the browser (format 1). It is left there unchanged.

/** { yard, tracks, settings, order }, or null. */
export async function earlierWork() {
  const saved = await stored().catch(() => null);
  const state = saved?.format === 1 && saved.history.at(-1);
  if (!state?.yard) return null;
  const { take, ...settings } = state.settings;
  const lines = state.order.map(([type, quantity]) => ({ type, quantity, to: "" }));
  const named = (take ?? []).map((car) => ({ car, to: "" }));
  return { yard: state.yard, tracks: state.tracks, settings, order: { lines, named } };
}

function stored() {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("railpull");
    opening.onupgradeneeded = () => opening.transaction.abort(); // there is none, so none is made
    opening.onerror = (event) => (event.preventDefault(), reject());
    opening.onsuccess = () => {
      const database = opening.result;
      if (!database.objectStoreNames.contains("work")) return resolve(null);
      const reading = database.transaction("work").objectStore("work").get(location.pathname);
      reading.onsuccess = () => resolve(reading.result);
      reading.onerror = reject;
      database.close();
    };
  });
}
