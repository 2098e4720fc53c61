namespace Fabric.Protocols.Addressing;

/// <summary>That a tunnel is up, or the first reason why it is not.</summary>
internal enum TunnelState : byte
{
    Up = 0,
    Shutdown = 1,

    /// <summary>It has no source address or no destination.</summary>
    Incomplete = 2,

    /// <summary>Its source is on no interface that is up, other than a tunnel.</summary>
    SourceDown = 3,
    NoRoute = 4,

    /// <summary>The route to its destination leads into a tunnel, or did a moment ago.</summary>
    Recursive = 5,
}
