using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>
/// ln a around the edge of a box above the real axis. Its winding counts the zeros inside, and its Cauchy integral is the share of a'/a
/// that comes from outside.
/// </summary>
internal sealed class BoxContour : IBackground
{
    private const int FirstSegmentsOfSide = 4, MaxDepth = 24;

    // A segment is trusted where the trapezoid rule on a'/a matches the change of ln a this closely, and a'/a bends this little over it.
    // A zero that is nearer than the segment is long breaks both.
    private const double Mismatch = 0.1, Bend = 1.5;

    private readonly List<Segment> segments = [];

    public BoxContour(JostSolver solver)
    {
        var (band, floor, height) = solver.Region;
        Complex[] corners = [new(band.Low, floor), new(band.High, floor), new(band.High, height), new(band.Low, height)];
        Node[] nodes = Evaluate(solver, [.. corners.SelectMany((corner, side) => Enumerable.Range(0, FirstSegmentsOfSide)
            .Select(i => corner + (corners[(side + 1) % 4] - corner) * i / FirstSegmentsOfSide))]);
        List<Segment> open = [.. nodes.Select((node, i) => new Segment(node, nodes[(i + 1) % nodes.Length]))];
        for (int depth = 0; ; depth++)
        {
            segments.AddRange(open.Where(segment => segment.IsSmooth));
            open.RemoveAll(segment => segment.IsSmooth);

            // Where a is lost in rounding every segment fails, and splitting them is no use.
            if (open.Count == 0 || depth == MaxDepth || open.Count > 4 * Limits.Eigenvalues)
            {
                break;
            }

            Node[] middles = Evaluate(solver, [.. open.Select(segment => segment.Middle)]);
            open = [.. open.SelectMany((segment, i) => (Segment[])[new(segment.Start, middles[i]), new(middles[i], segment.End)])];
        }

        Count = open.Count > 0 ? -1 : (int)Math.Round(segments.Sum(segment => segment.Change.Imaginary) / Math.Tau);
        Centroid = segments.Aggregate(Complex.Zero, (sum, segment) => sum + segment.Middle * segment.Change) / new Complex(0, Math.Tau * Count);
    }

    /// <summary>The number of zeros inside; -1 if the edge could not be followed.</summary>
    public int Count { get; }

    /// <summary>About the mean of the zeros inside.</summary>
    public Complex Centroid { get; }

    public bool HoldsImages => true;

    public Complex Slope(Complex point)
    {
        Complex sum = 0;
        foreach (Segment segment in segments)
        {
            // The mean of 1 / (z - point) over the segment. On the edge itself, the limit from inside has the angle π and never -π.
            Complex offset = segment.Middle - point, length = segment.Length;
            if (offset.Norm() > 4 * length.Norm())
            {
                sum += segment.Change / offset;
            }
            else if (point != segment.Start.Point && point != segment.End.Point)
            {
                Complex log = Complex.Log((segment.End.Point - point) / (segment.Start.Point - point));
                sum += segment.Change * new Complex(log.Real, log.Imaginary == -Math.PI ? Math.PI : log.Imaginary) / length;
            }
        }

        return sum / new Complex(0, Math.Tau);
    }

    private static Node[] Evaluate(JostSolver solver, Complex[] points)
    {
        var (logs, slopes) = solver.Evaluate(points);
        return [.. points.Select((point, i) => new Node(point, logs[i], slopes[i]))];
    }

    private sealed record Node(Complex Point, Complex Log, Complex Slope);

    private sealed class Segment
    {
        public Segment(Node start, Node end)
        {
            (Start, End) = (start, end);
            Complex expected = (start.Slope + end.Slope) / 2 * Length, miss = end.Log - start.Log - expected;
            miss = new(miss.Real, Math.IEEERemainder(miss.Imaginary, Math.Tau));
            Change = expected + miss;
            IsSmooth = miss.Magnitude < Mismatch && ((end.Slope - start.Slope) * Length).Magnitude < Bend && expected.Magnitude < Math.Tau;
        }

        public Node Start { get; }

        public Node End { get; }

        public Complex Middle => (Start.Point + End.Point) / 2;

        public Complex Length => End.Point - Start.Point;

        /// <summary>The change of ln a, with its whole turns.</summary>
        public Complex Change { get; }

        public bool IsSmooth { get; }
    }
}
