namespace Nft.Modem.Schemes;

/// <summary>The shape whose copies at whole distances add up to 1.</summary>
internal static class RaisedCosine
{
    /// <summary>Its height at a distance from its center. It is ½ at ½, and a rectangle without roll-off.</summary>
    public static double At(double distance, double rollOff) => rollOff == 0
        ? (1 - Math.Sign(distance - 0.5)) / 2.0
        : (1 - Math.Sin(Math.PI * Math.Clamp((distance - 0.5) / rollOff, -0.5, 0.5))) / 2;
}
