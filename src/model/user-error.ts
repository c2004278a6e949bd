/** A failure that the user can mend. Its message is shown as it stands, so it names the cause and the way out. */
export class UserError extends Error {
  override name = 'UserError';
}
