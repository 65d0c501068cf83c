namespace Nft.Seeds;

/// <summary>The output grid or a stretch of it, from any origin. Unlike a <see cref="Grid"/>, it keeps its step exact.</summary>
internal readonly record struct EvenTimes(double First, double Step, int Count)
{
    public double Last => this[Count - 1];

    public double this[int index] => First + index * Step;

    public EvenTimes From(double origin) => this with { First = First - origin };

    public EvenTimes Slice(int start, int count) => new(this[start], Step, count);

    /// <summary>The first index inside an interval, and the one past the last.</summary>
    public (int First, int End) Inside(Interval interval)
    {
        int first = (int)Math.Clamp(Math.Ceiling((interval.Low - First) / Step), 0, Count);
        return (first, (int)Math.Clamp(Math.Floor((interval.High - First) / Step) + 1, first, Count));
    }
}
