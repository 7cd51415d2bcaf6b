// Known answers from Commons Math. See tables.sh.

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.random.Well512a;

class Tables {
    static String joined(IntStream words, String separator) {
        return words.mapToObj(Integer::toUnsignedString).collect(Collectors.joining(separator));
    }

    static void row(String name, int[] state, RandomGenerator generator, int skip) {
        for (int i = 0; i < skip; i++) generator.nextInt();
        String values = joined(IntStream.generate(generator::nextInt).limit(4), " ");
        String options = "--state " + joined(Arrays.stream(state), ",") + " --skip " + skip;
        System.out.println(String.join("\t", name, options, values, "Commons Math 3.6"));
    }

    public static void main(String[] arguments) {
        int[] small = new Random(1).ints(16).toArray();
        row("well512a", small, new Well512a(small), 30000001);
        // Small numbers keep the rows short, and the multiplier sets high bits in a few.
        int[] large = IntStream.range(0, 624).map(i -> i % 89 == 0 ? (i + 1) * 0x9E3779B9 : i).toArray();
        for (int skip : new int[] {0, 30000001}) row("well19937c", large, new Well19937c(large), skip);
    }
}
