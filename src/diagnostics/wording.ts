/** The help for a guess, if there is one. */
export const didYouMean = (guess: string | undefined): string | undefined => guess && `did you mean \`${guess}\`?`;

/** "1 byte", "2 bytes". `shown` stands for the count where that is "no", or a range that ends with it. */
export function plural(count: number, noun: string, shown: string | number = count): string {
  return `${shown} ${noun}${count === 1 ? "" : "s"}`;
}
