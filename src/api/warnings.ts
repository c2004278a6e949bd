/** Something that the user should know about a result. Programs may rely on the code, and not on the message. */
export interface Warning {
  code: string;
  message: string;
  /** Set where it is about the mistakes with one value of a field. */
  mistakesIn?: { name: string; value: string | null };
}
