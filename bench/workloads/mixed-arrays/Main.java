// Replaces, cuts and extends arrays of one word to two megabytes, in rows that change width.
import java.util.Arrays;

public class Main {
    static long seed = 42;

    // A pseudo-random number from 0 to n - 1.
    static int draw(int n) {
        seed = (seed * 25214903917L + 11) & 0xffffffffffffL;
        return (int) (seed >> 17) % n;
    }

    static long mix(long sum, long x) {
        return (sum * 31 + x) & 0xffffffffL;
    }

    // Each class of sizes is four times as large as the one before, and a third as likely.
    static int drawSize() {
        int most = 4;
        while (most < 262144 && draw(3) == 0) most *= 4;
        return 1 + draw(most);
    }

    static long[] fresh() {
        int size = drawSize(), value = draw(1000);
        long[] array = new long[size];
        Arrays.fill(array, value);
        return array;
    }

    // A copy that is cut short, or extended with a ramp.
    static long[] resize(long[] old, int size) {
        long[] array = Arrays.copyOf(old, size);
        for (int i = old.length; i < size; i++) array[i] = i;
        return array;
    }

    // A row of another width that shares what it can with the old one.
    static long[][] reshape(long[][] old) {
        long[][] row = Arrays.copyOf(old, 1 + draw(64));
        for (int i = old.length; i < row.length; i++) row[i] = fresh();
        return row;
    }

    public static void main(String[] args) {
        int height = Integer.parseInt(args[0]), steps = Integer.parseInt(args[1]);
        long[][][] rows = new long[height][][];
        for (int index = 0; index < height; index++) rows[index] = reshape(new long[0][]);
        long sum = 0;
        for (int step = 0; step < steps; step++) {
            int index = draw(height);
            long[][] row = rows[index];
            int column = draw(row.length);
            long[] old = row[column];
            sum = mix(sum, old.length + old[draw(old.length)]);
            int action = draw(16);
            if (action == 0) rows[index] = reshape(row);
            else if (action < 8) row[column] = resize(old, drawSize());
            else row[column] = fresh();
        }
        System.out.println("checksum " + sum);
    }
}
