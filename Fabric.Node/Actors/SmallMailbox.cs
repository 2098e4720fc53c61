using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;
using Akka.Dispatch.MessageQueues;

namespace Fabric.Node.Actors;

/// <summary>A mailbox for actors that are many and mostly idle. The default one takes a kilobyte while it is empty.</summary>
internal sealed class SmallMailbox(Settings settings, Config config)
    : MailboxType(settings, config), IProducesMessageQueue<SmallMailbox.Queue>
{
    public const string Id = "fabric-small-mailbox";

    public static string Hocon { get; } =
        $"{Id}.mailbox-type = \"{typeof(SmallMailbox).FullName}, {typeof(SmallMailbox).Assembly.GetName().Name}\"\n";

    public override IMessageQueue Create(IActorRef owner, ActorSystem system) => new Queue();

    /// <summary>Holds one message in place, and makes room for more only when there are more.</summary>
    internal sealed class Queue : IMessageQueue, IUnboundedMessageQueueSemantics
    {
        private Envelope first;
        private Queue<Envelope>? rest;
        private volatile int count;

        public bool HasMessages => count > 0;

        public int Count => count;

        public void Enqueue(IActorRef receiver, Envelope envelope)
        {
            lock (this)
            {
                if (count == 0) first = envelope;
                else (rest ??= new()).Enqueue(envelope);
                count++;
            }
        }

        public bool TryDequeue(out Envelope envelope)
        {
            lock (this)
            {
                envelope = first;
                if (count == 0) return false;
                first = --count > 0 && rest is not null ? rest.Dequeue() : default;
                return true;
            }
        }

        public void CleanUp(IActorRef owner, IMessageQueue deadletters)
        {
            while (TryDequeue(out var envelope)) deadletters.Enqueue(owner, envelope);
        }
    }
}
