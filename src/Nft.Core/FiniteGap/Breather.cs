namespace Nft;

/// <summary>
/// A breather on a plane wave of amplitude A, in normalized units. The point iη gives an Akhmediev breather of period π/√(A² - η²)
/// if η &lt; A, Peregrine's if η = A, and a Kuznetsov–Ma breather if η &gt; A. A real part sets it moving.
/// </summary>
/// <param name="Point">Its λ, above the real axis.</param>
/// <param name="Time">The time of its peak, were it alone.</param>
/// <param name="Distance">The distance Z of that peak.</param>
public readonly record struct Breather(Complex Point, double Time = 0, double Distance = 0);
