package org.satmpc.opcua;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.text.Text;

/**
 * Judges one measurement by the course of its values and time stamps.
 *
 * <p>By OPC UA Part 4 a source's stamp is the last change, on the source's clock, so its age says
 * nothing unless the link has a {@code maxAge}. The server's stamp is when it last knew the value
 * to be right, but some servers renew it only at a change. So it counts only once it has been seen
 * to move by itself.
 */
final class Staleness {
  /** A server may miss this many of its usual confirmations. */
  private static final int MISSED_CONFIRMATIONS = 3;

  private final OpcUaLink link;
  private final double grace;

  private @Nullable Sample last;

  /** When, in the loop's seconds, the value last moved; it or its stamp; and anything at all. */
  private double moved;

  private double changed;
  private double heard;

  /** Whether the present value came with a stamp from the future, or from before the last one. */
  private boolean ahead;

  private boolean setBack;
  private boolean hasChanged;

  /** Whether the last news was a confirmation, and the seconds between two such in a row. */
  private boolean confirmed;

  private double pace = Double.POSITIVE_INFINITY;

  Staleness(OpcUaLink link) {
    this.link = link;
    grace = OpcUaLink.grace(link.period());
  }

  /** Takes the next good sample, at some second of the loop, and says why it is stale if it is. */
  Optional<String> judge(Sample sample, double now) {
    follow(sample, now);
    if (now - moved > link.frozenAfter()) {
      return Optional.of(
          "its value has not changed for frozenAfter, " + Text.number(link.frozenAfter()) + " s");
    }
    return link.maxAge().isPresent()
        ? byAge(sample, now, link.maxAge().getAsDouble())
        : byCourse(now);
  }

  /** Whether nothing has told for a while if the tag is steady or frozen, and no key decides it. */
  boolean isInDoubt(double now) {
    return now - heard > grace
        && Double.isInfinite(pace)
        && link.maxAge().isEmpty()
        && Double.isInfinite(link.frozenAfter());
  }

  private void follow(Sample sample, double now) {
    Sample before = last;
    last = sample;
    boolean moves = before == null || sample.number() != before.number();
    if (moves) {
      moved = now;
    }
    if (before == null || moves || !sample.stamp().equals(before.stamp())) {
      ahead = seconds(Optional.of(sample.answered()), sample.stamp()) > grace;
      setBack = before != null && seconds(sample.stamp(), before.stamp()) > grace;
      hasChanged = before != null;
      confirmed = false;
      changed = now;
      heard = now;
    } else if (!sample.server().equals(before.server())) {
      if (confirmed) {
        pace = now - heard;
      }
      confirmed = true;
      // A clock that was set back is no fault of a value that the server vouches for.
      setBack &= seconds(sample.server(), Optional.of(sample.answered())) > grace;
      heard = now;
    }
  }

  /** A stamp that has stood for longer than the limit is older than that, whatever it says. */
  private Optional<String> byAge(Sample sample, double now, double maxAge) {
    boolean old =
        seconds(sample.stamp(), Optional.of(sample.answered())) > maxAge
            || (sample.stamp().isPresent() && now - changed > maxAge);
    return old
        ? Optional.of(
            "its time stamp is older than maxAge, "
                + Text.number(maxAge)
                + " s (leave maxAge out if the tag may be steady, or its source's clock is behind)")
        : Optional.empty();
  }

  private Optional<String> byCourse(double now) {
    if (ahead && (!hasChanged || now - changed > grace)) {
      return Optional.of("it is stamped ahead of the server's clock, and does not change");
    }
    if (setBack) {
      return Optional.of("its time stamp has gone back");
    }
    return now - heard > Math.max(grace, MISSED_CONFIRMATIONS * pace)
        ? Optional.of("the server has stopped renewing its time stamp")
        : Optional.empty();
  }

  /** Returns the seconds from one stamp to another, or 0 if either is missing. */
  private static double seconds(Optional<Instant> from, Optional<Instant> to) {
    return from.isPresent() && to.isPresent()
        ? (to.get().toEpochMilli() - from.get().toEpochMilli()) / 1e3
        : 0;
  }
}
