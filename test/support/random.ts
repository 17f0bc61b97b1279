/** Seeded draws for tests, independent of the core's generator. */
export function seeded(seed: number) {
  let counter = seed >>> 0;
  /** A Weyl sequence through an integer hash, on (0, 1). */
  const uniform = () => {
    let x = (counter = (counter + 0x9e3779b9) >>> 0);
    x = Math.imul(x ^ (x >>> 16), 0x21f0aaad);
    x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
    return (((x ^ (x >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  /** Student's t with unit variance, for whole degrees of freedom above 2. */
  const student = (nu: number) => {
    let squares = 0;
    for (let i = 0; i < nu; i++) squares += normal() ** 2;
    return normal() * Math.sqrt((nu - 2) / squares);
  };
  return { uniform, normal, student };
}
