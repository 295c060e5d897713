package org.satmpc.proof;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.Schedule;
import org.satmpc.chain.Chain;

/**
 * What backs a tube's margins.
 *
 * @param radii null for a method that has no ellipsoid
 * @param chains those for the ellipsoid
 * @param limitChains those for each state limit by itself, under per-face risk or where any has its
 *     own ε
 * @param format that of the file that holds it
 */
public record Proof(
    Certificate certificate,
    List<Schedule> margins,
    @Nullable Schedule radii,
    List<Chain> chains,
    List<List<Chain>> limitChains,
    int format) {
  public static final int NEWEST_FORMAT = 3;

  Proof(Certificate certificate, List<Schedule> margins, @Nullable Schedule radii) {
    this(certificate, margins, radii, List.of(), List.of(), Proof.NEWEST_FORMAT);
  }

  Proof inNewestFormat() {
    return new Proof(certificate, margins, radii, chains, limitChains, Proof.NEWEST_FORMAT);
  }
}
