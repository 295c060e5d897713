package org.satmpc.problem;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import org.satmpc.text.Text;

/**
 * A link file, checked.
 *
 * @param trust the certificates that the server's may be, or be signed by; empty for no security
 * @param identity the store of this client's key and certificate
 * @param period in seconds, like all its times
 * @param maxAge of a measurement's source time stamp; empty if only the course of its stamps counts
 * @param frozenAfter how long a measurement may keep one value
 * @param maxOutage how long a measurement may stay lost before the PLC is to take over
 * @param tags the node ids; an empty one leaves that entry of a set-point, a limit, a price or a
 *     zone as it is
 */
public record OpcUaLink(
    String endpoint,
    List<Path> trust,
    Path identity,
    Optional<String> username,
    String passwordVariable,
    double period,
    OptionalDouble maxAge,
    double frozenAfter,
    double maxOutage,
    Map<Role, List<String>> tags,
    Optional<Path> log) {
  /** What tags are for. */
  public enum Role {
    MEASUREMENTS,
    INPUTS,
    SETPOINT,
    DISTURBANCES,
    APPLIED,
    ENABLE,
    GUARANTEED,
    REASON,
    MARGIN_SCALE,
    HEARTBEAT,
    INPUT_MIN,
    INPUT_MAX,
    PRICE,
    ZONE_MIN,
    ZONE_MAX;

    /** Tells whether an entry may go without a tag. */
    boolean allowsNull() {
      return switch (this) {
        case SETPOINT, INPUT_MIN, INPUT_MAX, PRICE, ZONE_MIN, ZONE_MAX -> true;
        default -> false;
      };
    }

    /** Returns its key in a link file. */
    String key() {
      return Pattern.compile("-(.)")
          .matcher(Text.word(this))
          .replaceAll(found -> found.group(1).toUpperCase(Locale.ROOT));
    }
  }

  /**
   * Returns how long a loop of some period waits by default: 10 periods, and at least 5 seconds.
   */
  public static double grace(double period) {
    return Math.max(5, 10 * period);
  }

  public List<String> tags(Role role) {
    return tags.getOrDefault(role, List.of());
  }
}
