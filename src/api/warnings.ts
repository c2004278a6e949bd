/** Something that the user should know about a result. Programs may rely on the code, and not on the message. */
export interface Warning {
  code: string;
  message: string;
}
