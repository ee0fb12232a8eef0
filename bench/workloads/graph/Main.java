// Rewires a large directed graph, replaces its vertices, and searches it breadth first.
public class Main {
    // A vertex that was replaced is retired, and lives until the searches have cut every edge to it.
    static final class Vertex {
        final int id;
        int visit = -1;
        boolean retired;
        Edge edges;

        Vertex(int id) {
            this.id = id;
        }
    }

    static final class Edge {
        final Vertex target;
        final int weight;
        Edge next;

        Edge(Vertex target, int weight, Edge next) {
            this.target = target;
            this.weight = weight;
            this.next = next;
        }
    }

    static final class Waiting {
        final Vertex vertex;
        final int distance;
        Waiting next;

        Waiting(Vertex vertex, int distance) {
            this.vertex = vertex;
            this.distance = distance;
        }
    }

    static final int MOST_EDGES = 6, SEARCH_SIZE = 12;

    static long seed = 42;

    // A pseudo-random number from 0 to n - 1.
    static int draw(int n) {
        seed = (seed * 25214903917L + 11) & 0xffffffffffffL;
        return (int) (seed >> 17) % n;
    }

    static long mix(long sum, long x) {
        return (sum * 31 + x) & 0xffffffffL;
    }

    // Adds an edge in front, and drops the oldest if that makes too many.
    static void connect(Vertex from, Vertex to) {
        Edge edge = from.edges = new Edge(to, draw(100), from.edges);
        for (int count = 1; count < MOST_EDGES; count++) {
            edge = edge.next;
            if (edge == null) return;
        }
        edge.next = null;
    }

    // Visits the nearest vertices, links the start to the last of them, and sums their distances.
    static long search(Vertex start, int visit) {
        Waiting head = new Waiting(start, 0), tail = head;
        long sum = 0;
        start.visit = visit;
        for (int count = 0; count < SEARCH_SIZE; count++) {
            Edge previous = null;
            for (Edge edge = head.vertex.edges; edge != null; edge = edge.next) {
                Vertex target = edge.target;
                if (target.retired) {
                    if (previous != null) previous.next = edge.next;
                    else head.vertex.edges = edge.next;
                    continue;
                }
                previous = edge;
                if (target.visit != visit) {
                    target.visit = visit;
                    tail.next = new Waiting(target, head.distance + edge.weight);
                    tail = tail.next;
                }
            }
            if (head.next == null) break;
            head = head.next;
            sum += head.distance + head.vertex.id;
        }
        connect(start, head.vertex);
        return sum;
    }

    public static void main(String[] args) {
        int size = Integer.parseInt(args[0]), steps = Integer.parseInt(args[1]);
        Vertex[] vertices = new Vertex[size];
        for (int index = 0; index < size; index++) vertices[index] = new Vertex(index);
        for (Vertex vertex : vertices) {
            for (int count = 0; count < 3; count++) connect(vertex, vertices[draw(size)]);
        }
        long sum = 0;
        for (int step = 0; step < steps; step++) {
            int index = draw(size), action = draw(32);
            Vertex vertex = vertices[index];
            if (action == 0) {
                sum = mix(sum, search(vertex, step));
            } else if (action < 5) {
                vertex.retired = true;
                vertex.edges = null;
                vertices[index] = new Vertex(size + step);
            } else {
                // Most edges are short, as in a road map or a social network.
                int reach = action < 12 ? size : 64;
                connect(vertex, vertices[(index + draw(reach)) % size]);
            }
        }
        System.out.println("checksum " + sum);
    }
}
