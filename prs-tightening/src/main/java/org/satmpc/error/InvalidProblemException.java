package org.satmpc.error;

/** The input is malformed. The message names the thing by its problem-file key, and the way out. */
public final class InvalidProblemException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /**
   * Creates the exception with a message for the user.
   *
   * @param message what is wrong, by its problem-file key, and how to put it right
   */
  public InvalidProblemException(String message) {
    super(message);
  }
}
