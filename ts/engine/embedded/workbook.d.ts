/** ts/engine/core/workbook.wasm, gzipped, in base64. Written by `npm run build`. */
declare const packed: string;
export default packed;
