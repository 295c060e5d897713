package org.satmpc.problem;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A link file, checked.
 *
 * @param trust the certificates that the server's may be, or be signed by; empty for no security
 * @param identity the store of this client's key and certificate
 * @param period in seconds, like {@code maxAge}
 * @param tags the node ids; an empty one leaves that entry of the set-point as it is
 */
public record OpcUaLink(
    String endpoint,
    List<Path> trust,
    Path identity,
    Optional<String> username,
    String passwordVariable,
    double period,
    double maxAge,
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
    HEARTBEAT
  }

  public List<String> tags(Role role) {
    return tags.getOrDefault(role, List.of());
  }
}
