/** What a report carries inside itself. Written by `npm run build`. */
export const style: string;
/** html/standalone.ts with the chart library. */
export const script: string;
/** SHA-256 in base 64, for the report's security policy. */
export const styleHash: string;
export const scriptHash: string;
