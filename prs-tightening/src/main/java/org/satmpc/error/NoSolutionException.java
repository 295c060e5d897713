package org.satmpc.error;

/** The problem is well formed, but what it asks for does not exist. The message says why. */
public final class NoSolutionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /**
   * Creates the exception with a message for the user.
   *
   * @param message what does not exist, and why
   */
  public NoSolutionException(String message) {
    super(message);
  }
}
