/** Gives each of the named libraries the same work, written against the functions in bench/libraries/. */
export function inLibraries(names, work) {
  const setUp = (name) => async () => {
    const library = await libraryOf(name);
    return () => work(library);
  };
  return Object.fromEntries(names.map((name) => [name, setUp(name)]));
}

export const libraryUrl = (name) => new URL(`../libraries/${name.split(/[ ,]/)[0].toLowerCase()}.mjs`, import.meta.url);

const libraryOf = (name) => import(libraryUrl(name));
