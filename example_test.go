package ramgps_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ramgps/ramgps"
)

func Example() {
	model, err := ramgps.Load("example:pair")
	if err != nil {
		log.Fatal(err)
	}
	results, err := model.Run(context.Background(), ramgps.Options{Runs: 10_000})
	if err != nil {
		log.Fatal(err)
	}
	mttff := results["system.mttff"]
	fmt.Println(mttff.Low < 200 && 200 < mttff.High)
	// Output: true
}

func ExampleModel_Solve() {
	model, err := ramgps.Parse(`
Mend  EQU        10
Pump  COMPONENT  LIFE=Exponential(mean=90), REPAIR=Exponential(mean=Mend)
      SYSTEM     Pump`)
	if err != nil {
		log.Fatal(err)
	}
	results, err := model.Solve(context.Background(), map[string]string{"Mend": "30"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", results["system.steady_availability"].Value)
	// Output: 0.7500
}
