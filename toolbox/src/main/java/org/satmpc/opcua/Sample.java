package org.satmpc.opcua;

import java.time.Instant;
import java.util.Optional;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.jspecify.annotations.Nullable;

/**
 * What a read gave for one tag.
 *
 * @param number NaN if there is a fault
 * @param fault why the value cannot be used
 * @param source the source's time stamp: its last change, by its own clock
 * @param server the server's time stamp: when it last knew the value to be right
 * @param answered the server's clock at the read
 */
record Sample(
    double number,
    Optional<String> fault,
    Optional<Instant> source,
    Optional<Instant> server,
    Instant answered) {
  static Sample of(DataValue value, @Nullable Object held, DateTime answered) {
    double number = TagType.number(held);
    Optional<String> fault = Optional.empty();
    if (!value.statusCode().isGood()) {
      fault = Optional.of("its status is " + Connection.name(value.statusCode()));
    } else if (!Double.isFinite(number)) {
      fault = Optional.of(held instanceof Number ? "its value is " + number : "it holds no number");
    }
    return new Sample(
        fault.isPresent() ? Double.NaN : number,
        fault,
        instant(value.sourceTime()),
        instant(value.serverTime()),
        instant(answered).orElseGet(Instant::now));
  }

  private static Optional<Instant> instant(@Nullable DateTime time) {
    return Optional.ofNullable(time).filter(DateTime::isNotNull).map(DateTime::getJavaInstant);
  }

  /** Returns the source's time stamp, or else the server's. */
  Optional<Instant> stamp() {
    return source.or(() -> server);
  }
}
