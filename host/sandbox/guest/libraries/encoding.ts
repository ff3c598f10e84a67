export { TextDecoder, TextEncoder } from '@kayahr/text-encoding/no-encodings';
