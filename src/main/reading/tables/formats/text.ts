import { textOf } from '../../text';

export const textsOf = (bytes: Buffer): { text: string }[] => [{ text: textOf(bytes) }];
