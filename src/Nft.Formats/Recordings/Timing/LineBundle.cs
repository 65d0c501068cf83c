namespace Nft.Pipeline.Recordings.Timing;

/// <summary>
/// All lines y = offset + slope·x that pass within a tolerance of every point so far. They form a convex polygon in the plane of
/// offset and slope, which each point clips, so the memory does not grow with the number of points.
/// </summary>
internal sealed class LineBundle
{
    private const int MaxCorners = 32;

    // Clipping off less than this part of a tolerance is not worth its time.
    private const double Slack = 1e-3;

    private double[] corners = new double[2 * MaxCorners + 8];
    private double[] spare = new double[2 * MaxCorners + 8];
    private int count = 4;

    /// <summary>Starts from the points (0, 0) and (1, y).</summary>
    public LineBundle(double firstTolerance, double y, double tolerance)
    {
        for (int k = 0; k < 4; k++)
        {
            corners[2 * k] = k < 2 ? -firstTolerance : firstTolerance;
            corners[2 * k + 1] = y + (k is 0 or 3 ? -tolerance : tolerance) - corners[2 * k];
        }
    }

    public bool IsEmpty => count == 0;

    /// <summary>The offset of a line in the middle of the bundle.</summary>
    public double Offset => Mean(0);

    /// <summary>The slope of that line.</summary>
    public double Slope => Mean(1);

    public void Add(double x, double y, double tolerance)
    {
        bool above = false, below = false;
        double reach = tolerance * (1 + Slack);
        for (int k = 0; k < count; k++)
        {
            double miss = corners[2 * k] + corners[2 * k + 1] * x - y;
            above |= miss > reach;
            below |= miss < -reach;
        }

        if (above)
        {
            Clip(x, y + tolerance, 1);
        }

        if (below)
        {
            Clip(x, y - tolerance, -1);
        }
    }

    public bool Contains(double offset, double slope)
    {
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        for (int k = 0; k < count; k++)
        {
            int next = (k + 1) % count;
            double here = corners[2 * k] - offset, there = corners[2 * next] - offset;
            if (here != there && Math.Min(here, there) <= 0 && Math.Max(here, there) >= 0)
            {
                double crossing = corners[2 * k + 1] + (corners[2 * next + 1] - corners[2 * k + 1]) * (here / (here - there));
                (lowest, highest) = (Math.Min(lowest, crossing), Math.Max(highest, crossing));
            }
        }

        return lowest <= slope && slope <= highest;
    }

    private double Mean(int coordinate)
    {
        double sum = 0;
        for (int k = 0; k < count; k++)
        {
            sum += corners[2 * k + coordinate];
        }

        return sum / count;
    }

    private void Clip(double x, double bound, int side)
    {
        int kept = 0;
        for (int k = 0; k < count && kept <= MaxCorners; k++)
        {
            int next = (k + 1) % count;
            double here = side * (corners[2 * k] + corners[2 * k + 1] * x - bound);
            double there = side * (corners[2 * next] + corners[2 * next + 1] * x - bound);
            if (here <= 0)
            {
                (spare[2 * kept], spare[2 * kept + 1]) = (corners[2 * k], corners[2 * k + 1]);
                kept++;
            }

            if ((here < 0 && there > 0) || (here > 0 && there < 0))
            {
                double part = here / (here - there);
                spare[2 * kept] = corners[2 * k] + part * (corners[2 * next] - corners[2 * k]);
                spare[2 * kept + 1] = corners[2 * k + 1] + part * (corners[2 * next + 1] - corners[2 * k + 1]);
                kept++;
            }
        }

        // A polygon with too many corners stays as it was, which errs toward accepting.
        if (kept <= MaxCorners)
        {
            (corners, spare, count) = (spare, corners, kept);
        }
    }
}
