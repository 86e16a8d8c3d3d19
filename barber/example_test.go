package barber_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/autosynch/monitors/barber"
)

func Example() {
	ctx := context.Background()
	shop := barber.NewShop[string](3)
	defer shop.Close()
	go func() {
		for {
			if err := shop.Serve(ctx, func(style string) { fmt.Println("cutting a", style) }); err != nil {
				return // Closing time.
			}
		}
	}()

	for _, style := range []string{"bob", "mullet"} {
		if err := shop.Visit(ctx, style); err != nil {
			log.Print(err)
			return
		}
		fmt.Println("leaving with a", style)
	}
	// Output:
	// cutting a bob
	// leaving with a bob
	// cutting a mullet
	// leaving with a mullet
}

// There are three ways to leave without a haircut.
func ExampleShop() {
	ctx := context.Background()
	fmt.Println(barber.NewShop[string](0).Visit(ctx, "no chair"))

	shop := barber.NewShop[string](1)
	impatient, cancel := context.WithTimeout(ctx, 10*time.Millisecond)
	defer cancel()
	fmt.Println(shop.Visit(impatient, "no barber"))

	shop.Close()
	fmt.Println(shop.Visit(ctx, "too late"))
	// Output:
	// barber: no free chair
	// context deadline exceeded
	// monitors: closed
}
